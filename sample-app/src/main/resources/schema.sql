CREATE TABLE product (
    sku        CHAR(5) PRIMARY KEY,
    name       VARCHAR(40)   NOT NULL,
    list_price DECIMAL(9, 2) NOT NULL
);

CREATE TABLE sale (
    sku              CHAR(5) NOT NULL,
    quantity         INT     NOT NULL,
    discount_percent INT     NOT NULL
);
