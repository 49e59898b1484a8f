package dev.headwater.cli.common;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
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
        try {
            SSLContext.setDefault(trusting(Pem.certificates(file)));
        } catch (IOException | GeneralSecurityException e) {
            throw new ParameterException(
                    command.commandLine(), "--ca-cert: " + Failures.explain(e).orElse(e.toString()), e);
        }
    }

    private static SSLContext trusting(List<X509Certificate> certificates)
            throws IOException, GeneralSecurityException {
        KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
        trusted.load(null, null);
        for (X509Certificate certificate : certificates) {
            trusted.setCertificateEntry(Integer.toString(trusted.size()), certificate);
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(trusted);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }
}
