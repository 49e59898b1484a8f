package dev.headwater.cli.catalog;

import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.swarm.title.TitleId;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Prints a viewer's token. */
@Command(
        name = "token",
        description = "Print a token with which a viewer can play one private title.",
        footer = {
            "",
            "Example:",
            "  mpv http://127.0.0.1:8090/t/$(headwater token film --ttl 3h)/titles/film/index.m3u8"
        })
public final class TokenCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "ID", description = "The title")
    private TitleId id;

    @Option(
            names = "--ttl",
            paramLabel = "TIME",
            description = "How long the token is valid, which must cover the whole viewing. Default: 1h")
    private Duration ttl = Duration.ofHours(1);

    @Mixin
    private AdminOptions admin;

    @Override
    public Integer call() throws IOException {
        if (ttl.toSeconds() < 1 || ttl.compareTo(Keyring.LONGEST_LIFE) > 0) {
            throw new ParameterException(
                    command.commandLine(), "--ttl must be from 1s to " + Keyring.LONGEST_LIFE.toDays() + "d");
        }
        command.commandLine().getOut().println(admin.client().token(id, ttl));
        return CommandLine.ExitCode.OK;
    }
}
