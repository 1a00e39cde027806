-- The source tables' cells that are not zero, under the source's own codes and in its own unit.
CREATE TABLE raw.cells (
    source VARCHAR NOT NULL,       -- The table: sam, input_output, supply or use
    row_code VARCHAR NOT NULL,     -- The row's code
    column_code VARCHAR NOT NULL,  -- The column's code
    value DOUBLE NOT NULL,         -- The figure as published
    file VARCHAR NOT NULL,         -- The file that holds it
    place VARCHAR                  -- Its sheet and cell, or its line
)
