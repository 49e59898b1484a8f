package dev.headwater.cli.common;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command that starts a service, prints its address, and runs until the process is told to stop. */
public abstract class ServiceCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Option(names = "--log-format", paramLabel = "text|json", description = "How logs are written. Default: text")
    private Logging.Format logFormat = Logging.Format.TEXT;

    /** Starts the service, and returns the line to print once it is ready. */
    protected abstract String start(Lifetime lifetime) throws IOException;

    @Override
    public final Integer call() throws IOException, InterruptedException {
        Logging.use(logFormat);
        Environment.unknownVariableWarnings(command.commandLine())
                .forEach(LoggerFactory.getLogger(ServiceCommand.class)::warn);
        try (Lifetime lifetime = new Lifetime()) {
            command.commandLine().getOut().println(start(lifetime));
            lifetime.await();
        }
        return CommandLine.ExitCode.OK;
    }
}
