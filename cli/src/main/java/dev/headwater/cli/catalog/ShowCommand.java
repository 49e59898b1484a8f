package dev.headwater.cli.catalog;

import dev.headwater.server.api.TitleView;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Prints one title. */
@Command(
        name = "show",
        description = "Show a title, its URLs and the size of its swarm.",
        footer = {"", "Example:", "  headwater show film --json"})
public final class ShowCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "ID", description = "The title")
    private TitleId id;

    @Mixin
    private AdminOptions admin;

    @Option(names = "--json", description = "Print the title as JSON")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        TitleView title = admin.reader().show(id);
        (json ? List.of(CatalogClient.toJson(title)) : TitleText.details(admin.server(), title))
                .forEach(command.commandLine().getOut()::println);
        return CommandLine.ExitCode.OK;
    }
}
