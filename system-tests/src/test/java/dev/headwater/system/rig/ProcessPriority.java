package dev.headwater.system.rig;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Sets the CPU priority of child processes. A starting JVM takes all the CPU that it can get, and would make the
 * players of other tests stall. So whatever plays in real time keeps the normal priority, and other programs run under
 * {@code nice}. A service gets the normal priority back once it is ready.
 */
final class ProcessPriority {
    private static final Set<String> PLAYERS = Set.of("agent", "demo", "loadtest", "node", "google-chrome");
    private static final Set<String> SERVICES = Set.of("up", "server", "tracker", "redis-server", "nginx");
    private static final boolean MAY_RAISE = System.getProperty("user.name").equals("root");

    private ProcessPriority() {}

    /**
     * Returns the command, under {@code nice} unless it is a player, or a service whose priority could not be raised
     * again.
     */
    static List<String> atStart(List<String> command) {
        String name = nameOf(command);
        boolean plays = PLAYERS.contains(name) || name.startsWith("chromium");
        boolean mustNotStayBehind = SERVICES.contains(name) && !(MAY_RAISE && isOurs(command));
        return plays || mustNotStayBehind
                ? command
                : Stream.concat(Stream.of("nice", "-n", "10"), command.stream()).toList();
    }

    /**
     * Gives a process the normal priority back. Linux keeps a priority for each thread. The command fails if a thread
     * ends meanwhile, which does no harm.
     */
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
