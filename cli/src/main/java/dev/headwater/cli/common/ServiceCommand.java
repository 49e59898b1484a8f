package dev.headwater.cli.common;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command that starts something, says where it is, and stays until the process is told to stop. */
public abstract class ServiceCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Option(names = "--log-format", paramLabel = "text|json", description = "How logs are written. Default: text")
    private Logging.Format logFormat = Logging.Format.TEXT;

    /** Returns the line to print once all is ready. */
    protected abstract String start(Lifetime lifetime) throws IOException;

    @Override
    public final Integer call() throws IOException, InterruptedException {
        Logging.use(logFormat);
        Environment.straysOf(command.commandLine()).forEach(LoggerFactory.getLogger(ServiceCommand.class)::warn);
        try (Lifetime lifetime = new Lifetime()) {
            command.commandLine().getOut().println(start(lifetime));
            lifetime.await();
        }
        return CommandLine.ExitCode.OK;
    }
}
