package dev.headwater.cli.internal;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;

/**
 * Resolves an option that has a second name. The second name is declared as an option of its own, because picocli's
 * help puts the shortest of an option's names first, and because each option has one environment variable.
 */
public final class OptionAlias {
    private OptionAlias() {}

    /**
     * Returns the value that counts. The command line wins over the environment, whichever name it uses. If both names
     * are set in the same place, the main name wins.
     */
    public static <T> @Nullable T resolve(
            CommandSpec command, String name, @Nullable T value, String alias, @Nullable T aliasValue) {
        boolean onlyAliasIsTyped = isTyped(command, alias) && !isTyped(command, name);
        return value == null || onlyAliasIsTyped ? aliasValue : value;
    }

    /** The same for a flag. If neither name is on the command line, either variable turns it on. */
    public static boolean resolveFlag(
            CommandSpec command, String name, boolean value, String alias, boolean aliasValue) {
        return isTyped(command, name) ? value : aliasValue || (value && !isTyped(command, alias));
    }

    private static boolean isTyped(CommandSpec command, String name) {
        return command.commandLine().getParseResult().hasMatchedOption(name);
    }
}
