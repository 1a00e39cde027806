-- The source's cells mapped to accounts on both axes, still in the source's unit.
-- Where taxes on products are a row, those on inputs become activity taxes. Those on final use are
-- spread over the buyer's purchases, and each commodity then pays its part as a sales or export tax.
--   receiver: The account that receives
--   payer: The account that pays
--   step: The rule that put the figure here
--   row_code: The source's row
--   column_code: The source's column
--   source_value: The figure as published
--   share: The part of it that comes to this cell
--   file: The file that holds the figure
--   place: Its sheet and cell, or its line
--   source: The table that holds it
--   repeated: Whether the figure is in another cell already
WITH joined AS (
    SELECT cell.*, r.role AS row_role, c.role AS column_role,
        r.account AS row_account, c.account AS column_account,
        r.share * r.sign * c.share * c.sign AS share
    FROM raw.cells AS cell
    JOIN core.concordance AS r
        ON r.axis = 'row' AND r.code = row_code AND coalesce(r.source = cell.source, true)
    JOIN core.concordance AS c
        ON c.axis = 'column' AND c.code = column_code AND coalesce(c.source = cell.source, true)
),

supply AS (FROM joined WHERE source = 'supply' AND row_role = 'sector'),

uses AS (FROM joined WHERE source <> 'supply'),

taxes AS (
    SELECT role, arg_min(code, position) AS code FROM core.accounts WHERE kind = 'tax' GROUP BY role
),

purchases AS (
    SELECT column_code, row_account AS commodity,
        sum(value * share) / sum(sum(value * share)) OVER (PARTITION BY column_code) AS share
    FROM uses JOIN core.accounts ON code = row_account AND kind = 'commodity'
    WHERE column_role = 'final_demand' AND value > 0
    GROUP BY column_code, row_account
),

final_taxes AS (
    SELECT uses.* REPLACE (uses.share * purchases.share AS share), commodity, taxes.code AS tax
    FROM uses
    JOIN purchases USING (column_code)
    JOIN core.accounts AS buyer ON buyer.code = column_account
    JOIN taxes ON taxes.role = if(buyer.kind = 'world', 'export', 'sales')
    WHERE row_role = 'product_tax'
),

bought_abroad AS (
    SELECT uses.*, seller.kind AS seller_kind, buyer.kind AS buyer_kind,
        (SELECT arg_min(code, position) FROM core.accounts WHERE kind = 'world') AS world
    FROM uses
    JOIN core.accounts AS seller ON seller.code = row_account
    JOIN core.accounts AS buyer ON buyer.code = column_account
    WHERE row_role = 'imports' AND column_role IN ('sector', 'final_demand')
),

-- In a symmetric table a sector's output is its published total or else the sum of its column.
outputs AS (
    SELECT column_code, min(file) AS file, min(row_code) FILTER (role = 'total') AS row_code,
        coalesce(
            arg_min(value, row_code) FILTER (role = 'total'), sum(value * sign) FILTER (counts)
        ) AS value,
        coalesce(
            arg_min(place, row_code) FILTER (role = 'total'), 'sum of column ' || column_code
        ) AS place
    FROM raw.cells JOIN core.source_lines AS line USING (source)
    WHERE source = 'input_output' AND axis = 'row' AND code = row_code
    GROUP BY column_code
),

placed (receiver, payer, step, row_code, column_code, source_value, share, file, place, source) AS (
    SELECT row_account, column_account, 'source',
        row_code, column_code, value, share, file, place, source
    FROM uses
    WHERE row_role = 'account'
        OR (row_role = 'sector' AND column_role IN ('sector', 'final_demand'))
        OR (row_role = 'value_added' AND column_role = 'sector')

    UNION ALL
    SELECT column_account, row_account, 'source',
        row_code, column_code, value, if(column_role = 'imports', share, -share), file, place, source
    FROM uses WHERE row_role = 'sector' AND column_role IN ('imports', 'negative_imports')

    UNION ALL
    SELECT column_account, row_account, if(column_role = 'cif_fob', 'c.i.f./f.o.b.', 'source'),
        row_code, column_code, value, share, file, place, source
    FROM supply
    WHERE column_role IN ('sector', 'imports', 'cif_fob', 'product_tax')
        OR (column_role = 'margin' AND value * share > 0)

    UNION ALL
    SELECT row_account, column_account, 'margin supplied',
        row_code, column_code, value, -share, file, place, source
    FROM supply WHERE column_role = 'margin' AND value * share < 0

    UNION ALL
    SELECT row_account, column_account, 'bought abroad',
        row_code, column_code, value, share, file, place, source
    FROM bought_abroad
    WHERE seller_kind = 'commodity' OR (buyer_kind <> 'world' AND value * share > 0)

    UNION ALL
    SELECT column_account, row_account, 'bought by non-residents',
        row_code, column_code, value, -share, file, place, source
    FROM bought_abroad WHERE seller_kind = 'world' AND buyer_kind <> 'world' AND value * share < 0

    UNION ALL
    SELECT world, row_account, 'imported', row_code, column_code, value, share, file, place, source
    FROM bought_abroad WHERE seller_kind = 'commodity'

    UNION ALL
    SELECT c.account, r.account, 'output',
        row_code, column_code, value, c.share, outputs.file, outputs.place, 'input_output'
    FROM outputs
    JOIN core.concordance AS c ON c.axis = 'column' AND c.code = column_code AND c.role = 'sector'
    JOIN core.concordance AS r ON r.axis = 'row' AND r.file = c.file AND r.place = c.place
    WHERE value IS NOT NULL

    UNION ALL
    SELECT taxes.code, column_account, 'tax on inputs',
        row_code, column_code, value, share, file, place, source
    FROM uses JOIN taxes ON taxes.role = 'activity'
    WHERE row_role = 'product_tax' AND column_role = 'sector'

    UNION ALL
    SELECT commodity, column_account, 'tax on final use',
        row_code, column_code, value, share, file, place, source
    FROM final_taxes

    UNION ALL
    SELECT tax, commodity, 'tax collected', row_code, column_code, value, share, file, place, source
    FROM final_taxes
)

SELECT *, step IN ('output', 'tax collected', 'imported') AS repeated FROM placed ORDER BY ALL
