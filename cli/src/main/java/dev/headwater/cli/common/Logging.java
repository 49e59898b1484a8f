package dev.headwater.cli.common;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.headwater.swarm.format.FormatException;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Configures logging to standard error: Headwater's own messages from INFO, and other libraries' from WARN. It is done
 * in code, which starts faster than a configuration file.
 */
public final class Logging extends ContextAwareBase implements Configurator {
    /**
     * Matches a viewer's token, which is removed from the logs. Our messages have none, but a library's may quote a
     * request.
     */
    static final String TOKEN = "eyJ[\\w.-]+";

    private static final String OURS = "dev.headwater";
    private static final String APPENDER = "errors";

    /** Lines for people, or one JSON object to a line. */
    public enum Format {
        TEXT,
        JSON;

        static Format named(String name) {
            return Stream.of(values())
                    .filter(format -> format.name().equalsIgnoreCase(name.strip()))
                    .findFirst()
                    .orElseThrow(() -> new FormatException("'" + name + "' is not text or json"));
        }
    }
    /** These would print a failure to start at length, before the command prints its cause in one line. */
    private static final List<String> SILENCED = List.of(
            "org.springframework.boot.SpringApplication",
            "org.springframework.boot.diagnostics",
            "org.springframework.boot.web.server.reactive.context");

    @Override
    public ExecutionStatus configure(LoggerContext context) {
        PatternLayoutEncoder encoder = new PatternLayoutEncoder();
        encoder.setContext(context);
        encoder.setPattern("%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5level %logger{0}: "
                + "%replace(%replace(%msg){'\\p{Cc}', ' '}%n%ex){'" + TOKEN + "', '(token)'}%nopex");
        encoder.start();
        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(context);
        console.setName(APPENDER);
        console.setTarget("System.err");
        console.setEncoder(encoder);
        console.start();
        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(console);
        context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
        context.getLogger(OURS).setLevel(Level.INFO);
        SILENCED.forEach(name -> context.getLogger(name).setLevel(Level.OFF));
        // EmbeddedDatabase logs a restart of PostgreSQL. The library would add that it cannot stop the dead process.
        context.getLogger("io.zonky.test.db.postgres.embedded.EmbeddedPostgres").setLevel(Level.OFF);
        // CatalogWatcher logs once that the database is unreachable. The pool would log it for every connection.
        context.getLogger("com.zaxxer.hikari").setLevel(Level.ERROR);
        // The same goes for Redis, whose client would log every attempt to reconnect.
        context.getLogger("io.lettuce").setLevel(Level.ERROR);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    static void use(Format format) {
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        if (format == Format.JSON
                && context.getLogger(Logger.ROOT_LOGGER_NAME).getAppender(APPENDER)
                        instanceof ConsoleAppender<ILoggingEvent> console) {
            console.setEncoder(new JsonLines());
        }
    }

    /** Undoes {@link #beQuiet()}. */
    public static void speakUp() {
        ((LoggerContext) LoggerFactory.getILoggerFactory()).getLogger(OURS).setLevel(Level.INFO);
    }

    /** Leaves only warnings, for a command that draws on the terminal. */
    public static void beQuiet() {
        ((LoggerContext) LoggerFactory.getILoggerFactory()).getLogger(OURS).setLevel(Level.WARN);
    }

    /** Leaves only errors, where hundreds of agents would each give the same warning. */
    public static void keepToErrors() {
        ((LoggerContext) LoggerFactory.getILoggerFactory()).getLogger(OURS).setLevel(Level.ERROR);
    }
}
