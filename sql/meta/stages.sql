-- The stages of the build. A stage whose key is the same as in the last build is copied from it.
CREATE TABLE meta.stages (
    stage VARCHAR NOT NULL,     -- Such as national, survey or households
    key VARCHAR NOT NULL,       -- SHA-256 of samkit and of the settings and files that it reads
    skipped BOOLEAN NOT NULL,   -- Whether it was copied rather than run
    tables VARCHAR[] NOT NULL,  -- The tables that it fills
    gates VARCHAR[] NOT NULL    -- The gates that it runs
)
