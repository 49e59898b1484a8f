alter table title add column is_private boolean not null default false;

-- Each signs viewers' tokens, and providers have it too.
create table token_key (
    id         text        primary key,
    secret     text        not null,
    created_at timestamptz not null
);

-- The one pair that signs peers' tickets. It never leaves, and stays when a token key goes, so that no swarm splits.
create table ticket_key (
    private_key bytea not null,
    public_key  bytea not null
);

create trigger ticket_key_changed after insert or update or delete on ticket_key
    for each row execute function count_catalog_change();

create trigger token_key_changed after insert or update or delete on token_key
    for each row execute function count_catalog_change();
