package dev.headwater.cli.catalog;

import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Deletes one title. */
@Command(
        name = "delete",
        description = "Delete a title and its stored files.",
        footer = {"", "Example:", "  HEADWATER_ADMIN_TOKEN=$(cat headwater-data/admin-token) headwater delete film"})
public final class DeleteCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "ID", description = "The title")
    private TitleId id;

    @Mixin
    private AdminOptions admin;

    @Override
    public Integer call() throws IOException {
        admin.client().delete(id);
        command.commandLine().getOut().println("Deleted " + id);
        return CommandLine.ExitCode.OK;
    }
}
