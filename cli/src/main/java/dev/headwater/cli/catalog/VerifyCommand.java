package dev.headwater.cli.catalog;

import dev.headwater.cli.common.Terminal;
import dev.headwater.server.api.TitleView;
import dev.headwater.server.ingest.Audit;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Has the server check what it has stored. */
@Command(
        name = "verify",
        description = "Check stored titles against their hashes on the server, and list each damaged file.",
        footer = {"", "Example:", "  headwater verify film --server http://origin.example:8080"})
public final class VerifyCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "ID", description = "The titles. Default: all")
    private List<TitleId> ids = new ArrayList<>();

    @Mixin
    private AdminOptions admin;

    @Override
    public Integer call() throws IOException {
        CatalogClient client = admin.client();
        client.checkToken();
        List<TitleView> titles = new ArrayList<>(ids.isEmpty() ? client.list() : List.of());
        for (TitleId id : ids) {
            titles.add(client.show(id));
        }
        PrintWriter out = command.commandLine().getOut();
        int damaged = 0;
        for (TitleView title : titles) {
            List<Audit.Damage> found = client.verify(title);
            found.forEach(
                    damage -> out.println(Terminal.plain(title.id() + ": " + damage.path() + ": " + damage.fault())));
            if (found.isEmpty()) {
                out.println(title.id() + ": whole");
            } else {
                damaged++;
            }
        }
        if (damaged > 0) {
            throw new IOException("damage in " + damaged + " of " + titles.size()
                    + " titles; restore them, or delete them and publish again");
        }
        return CommandLine.ExitCode.OK;
    }
}
