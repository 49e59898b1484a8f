package dev.headwater.cli.catalog;

import dev.headwater.server.api.TitleView;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Prints the catalog. */
@Command(
        name = "list",
        description = "List the published titles; with the admin token, the private ones too.",
        footer = {"", "Example:", "  headwater list --server http://origin.example:8080"})
public final class ListCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Mixin
    private AdminOptions admin;

    @Option(names = "--json", description = "Print the titles as a JSON array")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        List<TitleView> titles = admin.reader().list();
        (json ? List.of(CatalogClient.toJson(titles)) : TitleText.listing(titles))
                .forEach(command.commandLine().getOut()::println);
        return CommandLine.ExitCode.OK;
    }
}
