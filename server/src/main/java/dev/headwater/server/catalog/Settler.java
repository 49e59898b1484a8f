package dev.headwater.server.catalog;

import dev.headwater.netty.internal.CriticalTasks;
import dev.headwater.server.store.TitleStore;
import java.io.IOException;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.stereotype.Component;
import reactor.core.Disposable;
import reactor.core.scheduler.Schedulers;

/** Settles the titles that a crash has left half added or half deleted: at the start, and then every hour. */
@Component
final class Settler implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Settler.class);

    private final TitleStore store;
    private final Catalog catalog;
    private final Disposable timer;

    Settler(TitleStore store, Catalog catalog) throws IOException {
        this.store = store;
        this.catalog = catalog;
        settleAll();
        this.timer = Schedulers.boundedElastic()
                .schedulePeriodically(CriticalTasks.repeated(this::tryToSettle), 1, 1, TimeUnit.HOURS);
    }

    private void settleAll() throws IOException {
        for (UUID key : store.abandoned()) {
            catalog.settle(key);
        }
    }

    private void tryToSettle() {
        try {
            settleAll();
        } catch (IOException | DataAccessException e) {
            LOG.warn("Cannot clear away half-published titles: {}", e.toString());
        }
    }

    @Override
    public void close() {
        timer.dispose();
    }
}
