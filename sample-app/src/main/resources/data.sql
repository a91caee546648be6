INSERT INTO product VALUES
    ('A-100', 'Desk lamp', 40.00),
    ('A-200', 'Office chair', 180.00),
    ('B-100', 'Standing desk', 520.00),
    ('B-200', 'Bookshelf', 95.00);

-- 25,000 sales of each product, the same at every start.
INSERT INTO sale
SELECT sku, 1 + MOD("X", 7), MOD("X", 11 + 2 * LENGTH(name))
FROM product, SYSTEM_RANGE(1, 25000);
