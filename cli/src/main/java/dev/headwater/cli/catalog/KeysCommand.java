package dev.headwater.cli.catalog;

import dev.headwater.cli.common.Terminal;
import dev.headwater.server.api.KeyView;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Lists and rotates the keys of private titles. */
@Command(
        name = "keys",
        description = "List, add or remove the keys that sign viewers' tokens. The secrets are printed.",
        footer = {
            "",
            "Example, to rotate:",
            "  headwater keys add          # sign with this one from now on",
            "  headwater keys remove 1f2e3d4c   # once the old one's tokens have expired"
        })
public final class KeysCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(
            paramLabel = "list | add | remove ID",
            arity = "0..2",
            hideParamSyntax = true,
            description = "What to do. Default: list")
    private List<String> words = List.of("list");

    @Mixin
    private AdminOptions admin;

    @Option(names = "--json", description = "Print the keys as a JSON array")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        if (words.equals(List.of("list"))) {
            print(admin.client().keys());
        } else if (words.equals(List.of("add"))) {
            print(List.of(admin.client().addKey()));
        } else if (words.size() == 2 && words.get(0).equals("remove")) {
            admin.client().removeKey(words.get(1));
            command.commandLine().getErr().println("Removed; its tokens are refused from now on");
        } else {
            throw new ParameterException(command.commandLine(), "say list, add, or remove and a key's id");
        }
        return CommandLine.ExitCode.OK;
    }

    private void print(List<KeyView> keys) {
        List<List<String>> rows = new ArrayList<>(List.of(List.of("ID", "ADDED", "SECRET")));
        keys.forEach(key -> rows.add(List.of(
                key.id(), key.createdAt().truncatedTo(ChronoUnit.SECONDS).toString(), key.secret())));
        (json ? List.of(CatalogClient.toJson(keys)) : Terminal.table("lll", rows))
                .forEach(command.commandLine().getOut()::println);
    }
}
