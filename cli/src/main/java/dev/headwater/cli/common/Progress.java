package dev.headwater.cli.common;

import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar on standard error. It shows nothing unless that is a terminal. */
public final class Progress implements AutoCloseable {
    private static final int WIDTH = 78;
    private static final int STEPS = 100;

    private final @Nullable ProgressBar bar;

    private Progress(ProgressBarBuilder builder) {
        this.bar = Terminal.isOnStandardError()
                ? builder.setStyle(ProgressBarStyle.ASCII)
                        .setUpdateIntervalMillis(100)
                        .setConsumer(new ConsoleProgressBarConsumer(System.err, WIDTH))
                        .build()
                : null;
    }

    public static Progress ofBytes(String task, long bytes) {
        boolean large = bytes >= 10_000_000;
        return new Progress(ProgressBar.builder()
                .setTaskName(task)
                .setInitialMax(bytes)
                .setUnit(large ? " MB" : " kB", large ? 1_000_000 : 1_000));
    }

    public static Progress ofShare(String task) {
        return new Progress(ProgressBar.builder().setTaskName(task).setInitialMax(STEPS));
    }

    public void add(long bytes) {
        if (bar != null) {
            bar.stepBy(bytes);
        }
    }

    /** Sets the fraction that is done, from 0 to 1. */
    public void reach(double share) {
        if (bar != null) {
            bar.stepTo(Math.round(share * STEPS));
        }
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
        }
    }
}
