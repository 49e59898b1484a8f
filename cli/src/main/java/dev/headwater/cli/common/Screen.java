package dev.headwater.cli.common;

import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Collectors;

/** Lines that are drawn again in place. */
public final class Screen {

    private final PrintWriter terminal;
    private int drawn;

    public Screen(PrintWriter terminal) {
        this.terminal = terminal;
    }

    /** A line too long for the terminal is cut off, since one that wrapped would spoil the way back up. */
    public void draw(List<String> lines) {
        String backToTop = drawn == 0 ? "" : "\033[" + drawn + "F";
        terminal.print(backToTop + "\033[?7l"
                + lines.stream().map(line -> "\033[K" + line + "\n").collect(Collectors.joining()) + "\033[J\033[?7h");
        terminal.flush();
        drawn = lines.size();
    }
}
