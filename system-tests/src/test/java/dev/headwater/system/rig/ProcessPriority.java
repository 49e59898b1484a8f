package dev.headwater.system.rig;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A start takes all the processor that it can get, and would make the players of other tests stall. So what plays in
 * real time goes first, and a service joins it once it is ready.
 */
final class ProcessPriority {
    private static final Set<String> PLAYERS = Set.of("agent", "demo", "loadtest", "node", "google-chrome");
    private static final Set<String> SERVICES = Set.of("up", "server", "tracker", "redis-server", "nginx");
    private static final boolean MAY_RAISE = System.getProperty("user.name").equals("root");

    private ProcessPriority() {}

    /** The command, or one that runs it behind the players. */
    static List<String> atStart(List<String> command) {
        String name = nameOf(command);
        boolean plays = PLAYERS.contains(name) || name.startsWith("chromium");
        boolean mustNotStayBehind = SERVICES.contains(name) && !(MAY_RAISE && isOurs(command));
        return plays || mustNotStayBehind
                ? command
                : Stream.concat(Stream.of("nice", "-n", "10"), command.stream()).toList();
    }

    /** Linux keeps a priority for each thread. One that ends meanwhile fails the command, to no harm. */
    static void onceReady(long pid) {
        if (MAY_RAISE) {
            Program.start("sh", "-c", "cd /proc/$0/task && renice -n 0 -p *", pid)
                    .finish();
        }
    }

    private static String nameOf(List<String> command) {
        return isOurs(command)
                ? command.get(1)
                : Path.of(command.get(0)).getFileName().toString();
    }

    private static boolean isOurs(List<String> command) {
        return command.size() > 1 && command.get(0).endsWith("/headwater");
    }
}
