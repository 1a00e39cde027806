-- The build that made this warehouse: one row.
CREATE TABLE meta.build (
    format_version INTEGER NOT NULL,  -- The version of the warehouse's layout
    samkit_version VARCHAR NOT NULL,  -- The samkit that built it
    title VARCHAR NOT NULL,           -- The project's title
    unit VARCHAR NOT NULL,            -- The unit of the SAM's cells
    note VARCHAR,                     -- What a reader of the results must know about this SAM
    settings_hash VARCHAR NOT NULL,   -- SHA-256 of the settings outside [models], and their files
    inputs_hash VARCHAR NOT NULL,     -- SHA-256 of all that the build read, and of samkit itself
    sam_hash VARCHAR                  -- SHA-256 of sam.accounts and sam.cells; null after a failure
)
