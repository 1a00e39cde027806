-- The Persian for the project's own text, such as its title or the name of a control.
CREATE TABLE core.translations (
    text VARCHAR NOT NULL,  -- The text as the project's other files have it
    fa VARCHAR NOT NULL     -- The same in Persian
)
