-- The files that the build read, the project file included.
CREATE TABLE meta.inputs (
    file VARCHAR NOT NULL,   -- Its path, relative to the project if it is inside
    sha256 VARCHAR NOT NULL  -- The hash of its contents
)
