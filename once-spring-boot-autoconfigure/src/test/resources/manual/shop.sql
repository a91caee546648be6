create table product (sku varchar primary key, name varchar, category varchar, cents bigint);
insert into product values ('A-100', 'Assam', 'tea', 1000), ('B-200', 'Bancha', 'tea', 2000);
create table discount (tenant varchar primary key, percent int);
insert into discount values ('acme', 10), ('zeta', 20);
