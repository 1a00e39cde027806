-- Each household group's part of each national household cell.
CREATE TABLE sam.split (
    receiver VARCHAR NOT NULL,           -- The account that receives
    payer VARCHAR NOT NULL,              -- The account that pays
    national_receiver VARCHAR NOT NULL,  -- The receiver in the national SAM
    national_payer VARCHAR NOT NULL,     -- The payer in the national SAM
    share DOUBLE NOT NULL,               -- Its share by the evidence, or by the saving profile
    value DOUBLE NOT NULL                -- Its value once every group's account balances
)
