package dev.headwater.cli.common;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs go to standard error: Headwater's news, and other libraries' warnings. Set up in code, which starts faster. */
public final class Logging extends ContextAwareBase implements Configurator {
    private static final String OURS = "dev.headwater";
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
                // No message of ours has a viewer's token, but a library's may quote a request.
                + "%replace(%replace(%msg){'\\p{Cc}', ' '}%n%ex){'eyJ[\\w.-]+', '(token)'}%nopex");
        encoder.start();
        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(context);
        console.setTarget("System.err");
        console.setEncoder(encoder);
        console.start();
        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(console);
        context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
        context.getLogger(OURS).setLevel(Level.INFO);
        SILENCED.forEach(name -> context.getLogger(name).setLevel(Level.OFF));
        // EmbeddedDatabase says that it starts PostgreSQL again; the library would add that it cannot stop the dead
        // one.
        context.getLogger("io.zonky.test.db.postgres.embedded.EmbeddedPostgres").setLevel(Level.OFF);
        // CatalogWatcher says once that the database is away; the pool would say it for every connection.
        context.getLogger("com.zaxxer.hikari").setLevel(Level.ERROR);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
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
