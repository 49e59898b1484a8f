package dev.headwater.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Prints the script with which a shell completes the commands and their options. */
@Command(
        name = CompletionCommand.NAME,
        description = "Print the script that completes commands and options in bash or zsh.",
        footer = {"", "Example, for ~/.bashrc:", "  source <(headwater completion)"})
final class CompletionCommand implements Runnable {
    static final String NAME = "completion";

    @Spec
    private CommandSpec command;

    @Override
    public void run() {
        CommandSpec all = command.root();
        command.commandLine().getOut().println(AutoComplete.bash(all.name(), all.commandLine()));
    }
}
