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

/**
 * Finishes the publishes and deletes that a crash has interrupted. Their stored bytes are kept if the title has a row,
 * and removed if it has none. It runs at start, and then every hour.
 */
@Component
final class OrphanCleaner implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(OrphanCleaner.class);

    private final TitleStore store;
    private final Catalog catalog;
    private final Disposable timer;

    OrphanCleaner(TitleStore store, Catalog catalog) throws IOException {
        this.store = store;
        this.catalog = catalog;
        clean();
        this.timer = Schedulers.boundedElastic()
                .schedulePeriodically(CriticalTasks.repeated(this::tryToClean), 1, 1, TimeUnit.HOURS);
    }

    private void clean() throws IOException {
        for (UUID key : store.abandoned()) {
            catalog.settle(key);
        }
    }

    private void tryToClean() {
        try {
            clean();
        } catch (IOException | DataAccessException e) {
            LOG.warn("Cannot clean up after interrupted publishes and deletes: {}", e.toString());
        }
    }

    @Override
    public void close() {
        timer.dispose();
    }
}
