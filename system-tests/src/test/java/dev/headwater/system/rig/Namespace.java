package dev.headwater.system.rig;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A network namespace of the tests' own. Closing it ends the programs that were started in it. */
public final class Namespace implements AutoCloseable {
    private final Program holder =
            Program.start("unshare", "--net", "sh", "-c", "ip link set lo up && echo && exec sleep 1800");
    private final List<Program> programs = new ArrayList<>();

    public Namespace() {
        holder.firstLine();
    }

    /** The process that holds the namespace, by which {@code ip} names it. */
    public long pid() {
        return holder.pid();
    }

    /** Runs a shell script to its end, and returns its output. */
    public String run(String script) {
        return start(Map.of(), "sh", "-ec", script).finish().succeeded().output();
    }

    public Program headwater(Map<String, String> environment, Object... arguments) {
        Map<String, String> withToken = new HashMap<>(environment);
        withToken.put("HEADWATER_ADMIN_TOKEN", Program.TOKEN);
        return start(
                withToken,
                Stream.concat(Stream.of(Program.LAUNCHER), Stream.of(arguments)).toArray());
    }

    public Program start(Map<String, String> environment, Object... command) {
        Program program = new Program(
                environment,
                Stream.concat(Stream.of("nsenter", "--net=/proc/" + pid() + "/ns/net"), Stream.of(command))
                        .toList());
        programs.add(program);
        return program;
    }

    @Override
    public void close() {
        programs.forEach(Program::askToStop);
        programs.forEach(Program::close);
        holder.close();
    }
}
