package dev.headwater.cli.common;

import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Collectors;

/** Redraws a block of lines in place on a terminal. */
public final class Screen {

    private final PrintWriter terminal;
    private int drawn;

    public Screen(PrintWriter terminal) {
        this.terminal = terminal;
    }

    /**
     * Replaces the previous lines. A long line is cut off, because wrapping would break the count of lines to move up.
     */
    public void draw(List<String> lines) {
        String backToTop = drawn == 0 ? "" : "\033[" + drawn + "F";
        terminal.print(backToTop + "\033[?7l"
                + lines.stream().map(line -> "\033[K" + line + "\n").collect(Collectors.joining()) + "\033[J\033[?7h");
        terminal.flush();
        drawn = lines.size();
    }
}
