-- Each item's Engel curve: budget share = a + slope × ln(spending per person).
CREATE TABLE core.engel_curves (
    area VARCHAR,            -- urban or rural; null for national groups
    item VARCHAR NOT NULL,   -- A spending item of core.group_items
    share DOUBLE NOT NULL,   -- Its mean budget share
    slope DOUBLE NOT NULL,   -- The weighted least-squares slope
    basis VARCHAR NOT NULL   -- What it was fitted to: households or group means
)
