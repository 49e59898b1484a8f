package dev.headwater.server.catalog;

import dev.headwater.backplane.titles.CatalogWatcher;
import dev.headwater.backplane.tokens.TokenKey;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.origin.Signatures;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Consumer;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Adds and removes the keys that sign viewers' tokens for private titles. At least one always exists. All calls block.
 */
@Component
public final class Keys {
    /** The number is limited because a token without a key id is checked against every key. */
    static final int MAX_KEYS = 8;

    private final JdbcClient database;
    private final TransactionTemplate transactions;
    private final CatalogWatcher watcher;

    Keys(JdbcClient database, TransactionTemplate transactions, CatalogWatcher watcher) {
        this.database = database;
        this.transactions = transactions;
        this.watcher = watcher;
        change(ids -> {
            if (ids.isEmpty()) {
                insert(TokenKey.generate(Instant.now()));
            }
            if (database.sql("select count(*) from ticket_key")
                            .query(Long.class)
                            .single()
                    == 0) {
                Signatures.Pair pair = Signatures.Pair.generate();
                database.sql("insert into ticket_key values (?, ?)")
                        .params(pair.privateKey().toArray(), pair.publicKey().toArray())
                        .update();
            }
        });
        watcher.refresh();
    }

    public TokenKey add() {
        TokenKey key = TokenKey.generate(Instant.now().truncatedTo(ChronoUnit.MICROS));
        change(ids -> {
            if (ids.size() >= MAX_KEYS) {
                throw new FormatException("there can be " + MAX_KEYS + " keys at most; remove an old one first");
            }
            insert(key);
        });
        watcher.publishChange();
        return key;
    }

    public void remove(String id) {
        change(ids -> {
            if (!ids.contains(id)) {
                throw new FormatException("no key has that id; the keys are " + String.join(", ", ids));
            }
            if (ids.size() == 1) {
                throw new FormatException("that is the only key; add another first");
            }
            database.sql("delete from token_key where id = ?").param(id).update();
        });
        watcher.publishChange();
    }

    /** Runs a change with the current key ids, under a table lock that keeps other servers from changing them. */
    private void change(Consumer<List<String>> change) {
        transactions.executeWithoutResult(transaction -> {
            database.sql("lock table token_key in exclusive mode").update();
            change.accept(database.sql("select id from token_key order by created_at")
                    .query((row, number) -> row.getString("id"))
                    .list());
        });
    }

    private void insert(TokenKey key) {
        database.sql("insert into token_key values (?, ?, ?)")
                .params(key.id(), key.secret(), key.createdAt().atOffset(ZoneOffset.UTC))
                .update();
    }
}
