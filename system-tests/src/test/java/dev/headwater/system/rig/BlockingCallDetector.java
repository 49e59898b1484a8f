package dev.headwater.system.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;

/**
 * Finds blocking calls on the event loops of a running program. It has the JDK's flight recorder note every sleep,
 * wait, blocking socket call and file access, however short, and then looks at which threads made them.
 */
public final class BlockingCallDetector {
    private static final Pattern LOOP =
            Pattern.compile("(reactor-http-\\w+|udp-tracker|agent|lettuce-\\w+EventLoop)[-\\d]+");
    private static final List<String> BLOCKING = List.of(
            "ThreadSleep",
            "ThreadPark",
            "JavaMonitorWait",
            "SocketRead",
            "SocketWrite",
            "FileRead",
            "FileWrite",
            "FileForce");

    /**
     * Blocking that is allowed on an event loop: loading or initialising a class, waiting for another thread to do so,
     * reading the kernel's random numbers, writing a log line, and taking a lock that is held briefly.
     */
    private static final Pattern ALLOWED = Pattern.compile(
            "ClassLoader\\.|\\.<clinit>|java\\.util\\.zip\\.ZipFile|JavaMonitorWait\n(?!  java\\.lang\\.Object\\.wait)"
                    + "|NativePRNG|OutputStreamAppender|ReentrantLock\\.lock");

    private final Program program;

    public BlockingCallDetector(Program program) throws IOException {
        this.program = program;
        String events = BLOCKING.stream()
                .map(event -> "<event name='jdk." + event + "'><setting name='enabled'>true</setting>"
                        + "<setting name='threshold'>0 ms</setting><setting name='stackTrace'>true</setting></event>")
                .collect(Collectors.joining());
        Path settings = Files.writeString(
                TempFiles.folder().resolve("blocking.jfc"),
                "<configuration version='2.0'>" + events + "</configuration>");
        tell("JFR.start", "name=loops", "settings=" + settings);
    }

    /**
     * Stops the recording and checks it. An empty recording would prove nothing, so the program must also have event
     * loops, and must have blocked on some other thread.
     */
    public void assertNoLoopHasBlocked() throws IOException {
        Path file = TempFiles.folder().resolve("loops.jfr");
        tell("JFR.stop", "name=loops", "filename=" + file);
        Map<Boolean, List<RecordedEvent>> byPlace = RecordingFile.readAllEvents(file).stream()
                .filter(event ->
                        BLOCKING.contains(event.getEventType().getName().replace("jdk.", "")))
                .filter(event -> event.getThread() != null && event.getStackTrace() != null)
                .collect(Collectors.partitioningBy(
                        event -> LOOP.matcher(String.valueOf(event.getThread().getJavaName()))
                                .matches()));

        assertThat(tell("Thread.print")).containsPattern("\"" + LOOP + "\"");
        assertThat(byPlace.get(false)).isNotEmpty();
        assertThat(byPlace.get(true).stream()
                        .map(BlockingCallDetector::describe)
                        .distinct())
                .filteredOn(stack -> !ALLOWED.matcher(stack).find())
                .isEmpty();
    }

    private static String describe(RecordedEvent event) {
        return event.getStackTrace().getFrames().stream()
                .map(frame -> frame.getMethod().getType().getName() + "."
                        + frame.getMethod().getName())
                .collect(Collectors.joining("\n  ", event.getEventType().getName() + "\n  ", ""));
    }

    private String tell(String... command) {
        Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
        return Program.start(Stream.concat(Stream.of(jcmd, program.pid()), Stream.of(command))
                        .toArray())
                .finish()
                .succeeded()
                .output();
    }
}
