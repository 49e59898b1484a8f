-- Tells a title from any other that ever has the same id, whatever its files are. Viewers' tokens are bound to it.
alter table title add column identity uuid not null default gen_random_uuid();
