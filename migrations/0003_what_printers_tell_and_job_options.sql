-- JSON: what the firmware has told of itself, and how fast the heaters have been seen to rise.
ALTER TABLE printers ADD COLUMN learned TEXT NOT NULL DEFAULT '{}';

-- JSON: the plate and the post-processing that were asked for, the post-processing that the G-code
-- has been through, the errors that are overridden, and the objects that are cancelled. What is
-- absent has its default.
ALTER TABLE jobs ADD COLUMN options TEXT NOT NULL DEFAULT '{}';
