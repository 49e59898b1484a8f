package dev.headwater.cli.common;

import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The option for commands that may connect over HTTPS to a service with a private certificate authority. */
public final class TrustOption {

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    /** It takes effect for the whole process, as soon as it is read. */
    @Option(
            names = "--ca-cert",
            paramLabel = "FILE",
            description = "Trust only the CA certificates in this PEM file. Default: Java's trust store")
    void trust(@Nullable Path file) {
        if (file == null) {
            return;
        }
        try (InputStream certificates = Files.newInputStream(file)) {
            // Netty reads the file, since an agent does not have the library that Pem uses.
            SslContext trusting = SslContextBuilder.forClient()
                    .sslProvider(SslProvider.JDK)
                    .trustManager(certificates)
                    .build();
            SSLContext.setDefault(((JdkSslContext) trusting).context());
        } catch (IllegalArgumentException e) {
            throw new ParameterException(
                    command.commandLine(), "--ca-cert: " + file + " holds no certificate in PEM", e);
        } catch (IOException e) {
            throw new ParameterException(
                    command.commandLine(), "--ca-cert: " + Failures.explain(e).orElse(e.toString()), e);
        }
    }
}
