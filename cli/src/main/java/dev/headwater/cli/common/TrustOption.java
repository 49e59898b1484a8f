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

/** The option of every command that may speak HTTPS to a service whose certificate is the operator's own. */
public final class TrustOption {

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    /** It takes effect for the whole process, as soon as it is read. */
    @Option(
            names = "--ca-cert",
            paramLabel = "FILE",
            description = "Believe only these certificates (PEM). Default: those that Java believes")
    void trust(@Nullable Path file) {
        if (file == null) {
            return;
        }
        try {
            SSLContext.setDefault(believing(Pem.certificates(file)));
        } catch (IOException | GeneralSecurityException e) {
            throw new ParameterException(
                    command.commandLine(), "--ca-cert: " + Failures.explain(e).orElse(e.toString()), e);
        }
    }

    private static SSLContext believing(List<X509Certificate> certificates)
            throws IOException, GeneralSecurityException {
        KeyStore believed = KeyStore.getInstance(KeyStore.getDefaultType());
        believed.load(null, null);
        for (X509Certificate certificate : certificates) {
            believed.setCertificateEntry(Integer.toString(believed.size()), certificate);
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(believed);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }
}
