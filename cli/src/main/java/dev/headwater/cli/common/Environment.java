package dev.headwater.cli.common;

import dev.headwater.swarm.format.PrivateFlag;
import dev.headwater.swarm.format.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** Takes each option's default from an environment variable: {@code --public-url} from {@code HEADWATER_PUBLIC_URL}. */
public final class Environment implements CommandLine.IDefaultValueProvider {
    private static final String PREFIX = "HEADWATER_";

    private static final int TYPING_ERRORS = 2;

    /** Kubernetes sets these for a service whose name begins with "headwater". */
    private static final Pattern SERVICE_LINK = Pattern.compile(".*_(SERVICE_(HOST|PORT.*)|PORT_\\d+_.*)");

    private final Map<String, String> variables;

    private final List<Class<?>> commands;
    private final boolean hasAllCommands;

    public Environment(Map<String, String> variables, List<Class<?>> commands) {
        this(variables, commands, true);
    }

    /** An agent does not have the other commands, whose variables may be set in the same shell. */
    public Environment(Map<String, String> variables, List<Class<?>> commands, boolean hasAllCommands) {
        this.hasAllCommands = hasAllCommands;
        this.commands = commands;
        this.variables = variables;
    }

    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
        if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
            return null;
        }
        String value = variables.get(nameOf(option));
        return value == null || value.isEmpty() ? null : value;
    }

    /** Returns the error's message. If the bad value came from a variable, it names that instead of the option. */
    public String explain(ParameterException usageError, List<String> arguments) {
        String message = String.valueOf(usageError.getMessage());
        return usageError.getCommandLine().getCommandSpec().options().stream()
                .filter(option -> defaultValue(option) != null)
                .filter(option ->
                        arguments.stream().noneMatch(word -> word.split("=", 2)[0].equals(option.longestName())))
                .filter(option -> message.startsWith("Invalid value for option '" + option.longestName() + "'"))
                .findFirst()
                .map(option -> message.replace("option '" + option.longestName() + "'", nameOf(option)))
                .orElse(message);
    }

    /** Refuses a misspelling of {@code HEADWATER_PRIVATE}, because ignoring it would make the title public. */
    public static void refuseMisspeltPrivate(CommandLine command) {
        if (command.getDefaultValueProvider() instanceof Environment environment) {
            for (String name : environment.variablesNotIn(Set.of(PREFIX + "PRIVATE"))) {
                String value = environment.variables.getOrDefault(name, "");
                if (!value.isEmpty() && PrivateFlag.isMeantBy(name.substring(PREFIX.length()), value)) {
                    throw new ParameterException(
                            command,
                            name + " would leave the title public; for a private one, set " + PREFIX + "PRIVATE");
                }
            }
        }
    }

    /** Returns a warning for each HEADWATER_ variable that no command knows, or that an agent finds misspelt. */
    static List<String> unknownVariableWarnings(CommandLine command) {
        if (!(command.getDefaultValueProvider() instanceof Environment environment)) {
            return List.of();
        }
        // Reading the other commands' options is slow, so skip it if this command knows every variable.
        if (environment
                .variablesNotIn(namesOf(Stream.of(command.getCommandSpec())))
                .isEmpty()) {
            return List.of();
        }
        Set<String> known = namesOf(environment.commands.stream().map(CommandSpec::forAnnotatedObject));
        return environment.variablesNotIn(known).stream()
                .filter(name -> environment.hasAllCommands
                        || known.stream().anyMatch(meant -> Spelling.isWithinEdits(name, meant, TYPING_ERRORS)))
                .map(name -> name + " is not a setting, and is passed over; the nearest is " + PREFIX
                        + Spelling.nearest(name.substring(PREFIX.length()), shortNames(known))
                                .toUpperCase(Locale.ROOT))
                .toList();
    }

    private List<String> variablesNotIn(Set<String> known) {
        return variables.keySet().stream()
                .filter(name -> name.startsWith(PREFIX)
                        && !known.contains(name)
                        && !SERVICE_LINK.matcher(name).matches())
                .sorted()
                .toList();
    }

    private static Set<String> namesOf(Stream<CommandSpec> commands) {
        return commands.flatMap(command -> command.options().stream())
                .map(Environment::nameOf)
                .collect(Collectors.toSet());
    }

    private static List<String> shortNames(Set<String> names) {
        return names.stream()
                .map(name -> name.substring(PREFIX.length()).toLowerCase(Locale.ROOT))
                .sorted()
                .toList();
    }

    private static String nameOf(OptionSpec option) {
        return PREFIX
                + option.longestName().substring(2).toUpperCase(Locale.ROOT).replace('-', '_');
    }
}
