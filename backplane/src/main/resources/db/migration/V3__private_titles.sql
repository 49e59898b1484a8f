alter table title add column is_private boolean not null default false;

-- The secret signs viewers' tokens, and providers have it too. The pair signs peers' tickets, and never leaves.
create table token_key (
    id          text        primary key,
    secret      text        not null,
    private_key bytea       not null,
    public_key  bytea       not null,
    created_at  timestamptz not null default clock_timestamp()
);

create trigger token_key_changed after insert or update or delete on token_key
    for each row execute function count_catalog_change();
