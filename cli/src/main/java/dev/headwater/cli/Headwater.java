package dev.headwater.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headwater.cli.agent.AgentCommand;
import dev.headwater.cli.catalog.DeleteCommand;
import dev.headwater.cli.catalog.KeysCommand;
import dev.headwater.cli.catalog.ListCommand;
import dev.headwater.cli.catalog.PublishCommand;
import dev.headwater.cli.catalog.ShowCommand;
import dev.headwater.cli.catalog.TokenCommand;
import dev.headwater.cli.catalog.VerifyCommand;
import dev.headwater.cli.common.Converters;
import dev.headwater.cli.common.Environment;
import dev.headwater.cli.common.Failures;
import dev.headwater.cli.common.Terminal;
import dev.headwater.cli.demo.DemoCommand;
import dev.headwater.cli.loadtest.LoadTestCommand;
import dev.headwater.cli.loadtest.MergeCommand;
import dev.headwater.cli.services.ServerCommand;
import dev.headwater.cli.services.TrackerCommand;
import dev.headwater.cli.services.UpCommand;
import dev.headwater.cli.simulate.ScenariosCommand;
import dev.headwater.cli.simulate.SimulateCommand;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/**
 * The entry point. It parses the command line, runs one command, and turns any failure into one line and an exit
 * status.
 */
@Command(
        name = "headwater",
        description = "A video-on-demand origin whose viewers trade the pieces.",
        footer = {"", "Every option can also be set in the environment: --public-url as HEADWATER_PUBLIC_URL."},
        mixinStandardHelpOptions = true,
        versionProvider = Headwater.Version.class,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        sortSynopsis = false,
        usageHelpWidth = 100)
public final class Headwater {
    private Headwater() {}

    public static void main(String[] arguments) {
        Thread.setDefaultUncaughtExceptionHandler(new FatalErrors());
        String firstWord = arguments.length > 0 ? arguments[0] : "";
        // An agent should listen within a second, so its libraries load on another core while the options are read.
        CompletableFuture<?> loading = firstWord.equals(AgentCommand.NAME)
                ? CompletableFuture.runAsync(AgentCommand::loadLibraries)
                : CompletableFuture.completedFuture(null);
        CommandLine commandLine = commandLine(System.getenv(), firstWord);
        loading.join();
        System.exit(commandLine.execute(arguments));
    }

    static CommandLine commandLine(Map<String, String> environment) {
        return commandLine(environment, "");
    }

    /**
     * Builds the parser. Reading every command's options takes a third of a second, so if the first argument names a
     * command, only that one is read.
     */
    private static CommandLine commandLine(Map<String, String> environment, String firstWord) {
        boolean hasAllCommands = Headwater.class.getResource("/dev/headwater/server/ServerSettings.class") != null;
        List<Class<?>> all = hasAllCommands ? allCommands() : List.of(AgentCommand.class, CompletionCommand.class);
        List<Class<?>> named = all.stream()
                .filter(command -> command.getAnnotation(Command.class).name().equals(firstWord))
                .toList();
        Environment variables = new Environment(environment, all, hasAllCommands);
        CommandLine commandLine = new CommandLine(new Headwater());
        (named.isEmpty() || firstWord.equals(CompletionCommand.NAME) ? all : named).forEach(commandLine::addSubcommand);
        commandLine
                .setExpandAtFiles(false)
                // Otherwise picocli sets a flag to the opposite of its default, which may come from the environment.
                .setToggleBooleanFlags(true)
                .setOut(new PrintWriter(System.out, true, UTF_8))
                .setErr(new PrintWriter(System.err, true, UTF_8))
                .setDefaultValueProvider(variables)
                .setParameterExceptionHandler((usageError, arguments) ->
                        reportUsageError(usageError, variables.explain(usageError, List.of(arguments))))
                .setExecutionExceptionHandler((failure, command, parsed) -> reportFailure(failure, command));
        if (hasAllCommands) {
            Converters.register(commandLine);
        } else {
            Converters.registerForAnAgent(commandLine);
        }
        return commandLine;
    }

    /** This is a method, so that these classes are not loaded in an agent, which lacks their libraries. */
    private static List<Class<?>> allCommands() {
        return List.of(
                DemoCommand.class,
                UpCommand.class,
                ServerCommand.class,
                TrackerCommand.class,
                PublishCommand.class,
                ListCommand.class,
                ShowCommand.class,
                DeleteCommand.class,
                TokenCommand.class,
                KeysCommand.class,
                VerifyCommand.class,
                AgentCommand.class,
                SimulateCommand.class,
                ScenariosCommand.class,
                LoadTestCommand.class,
                MergeCommand.class,
                CompletionCommand.class);
    }

    private static int reportUsageError(ParameterException usageError, String message) {
        CommandLine command = usageError.getCommandLine();
        if (command.getParent() == null
                && command.getParseResult() != null
                && command.getParseResult().originalArgs().isEmpty()) {
            command.usage(command.getErr());
        } else {
            report(command, message + " (see " + command.getCommandSpec().qualifiedName() + " --help)");
        }
        return CommandLine.ExitCode.USAGE;
    }

    private static int reportFailure(Exception failure, CommandLine command) {
        Optional<String> expected = Failures.explain(failure);
        report(command, expected.orElse("an internal error: " + failure));
        if (expected.isEmpty()) {
            failure.printStackTrace(command.getErr());
        }
        return CommandLine.ExitCode.SOFTWARE;
    }

    private static void report(CommandLine command, String message) {
        command.getErr().println("headwater: " + Terminal.plain(message));
    }

    /** The jar's own version. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "headwater "
                        + Objects.requireNonNullElse(
                                Headwater.class.getPackage().getImplementationVersion(), "(not packaged)")
            };
        }
    }
}
