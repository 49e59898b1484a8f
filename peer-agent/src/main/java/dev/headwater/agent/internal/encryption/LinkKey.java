package dev.headwater.agent.internal.encryption;

import dev.headwater.swarm.format.Bytes;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.origin.Signatures;
import dev.headwater.swarm.title.Hashes;
import dev.headwater.swarm.title.InfoHash;
import dev.headwater.swarm.tracker.PeerId;
import io.netty.channel.Channel;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicSslContext;
import io.netty.handler.codec.quic.QuicSslContextBuilder;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;

/**
 * The key pair that an agent makes when it starts, and shows on each encrypted link.
 *
 * <p>No authority vouches for it. Instead an agent's peer id in each swarm is a hash of its key, so TLS accepts any
 * certificate, and the key in it is then checked against the id in the BitTorrent handshake. A private title's ticket
 * names both the id and the key, so it is of no use on a link that somebody else has opened.
 */
public final class LinkKey {
    /** Names the protocol inside QUIC, and its version. */
    private static final String ALPN = "headwater/1";

    private static final String TLS_VERSION = "TLSv1.3";

    private final Signatures.Pair pair = Signatures.Pair.generate();
    private final PrivateKey privateKey;
    private final X509Certificate certificate;
    private final Map<Boolean, SslContext> tlsContexts = new HashMap<>();

    public LinkKey() {
        try {
            privateKey = KeyFactory.getInstance("EC")
                    .generatePrivate(new PKCS8EncodedKeySpec(pair.privateKey().toArray()));
            certificate = SelfSignedCertificate.of(privateKey, pair.publicKey());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM has no P-256", e);
        }
    }

    public Signatures.Pair pair() {
        return pair;
    }

    public static PeerId peerIdOf(Bytes publicKey, InfoHash swarm) {
        MessageDigest hash = Hashes.digest("SHA-256");
        hash.update(swarm.bytes().buffer());
        return PeerId.ofKeyHash(Bytes.adopt(hash.digest(publicKey.toArray())));
    }

    /** The public key that the other end has proved its own, or empty if the link is plain. */
    public static Optional<Bytes> ofPeerOn(Channel link) {
        SSLEngine engine = link.parent() instanceof QuicChannel quic
                ? quic.sslEngine()
                : Optional.ofNullable(link.pipeline().get(SslHandler.class))
                        .map(SslHandler::engine)
                        .orElse(null);
        try {
            return engine == null
                    ? Optional.empty()
                    : Optional.of(Bytes.adopt(engine.getSession()
                            .getPeerCertificates()[0]
                            .getPublicKey()
                            .getEncoded()));
        } catch (SSLPeerUnverifiedException e) {
            throw new FormatException("the peer has shown no key", e);
        }
    }

    /** The context for TLS over TCP. Few agents ever need it, so it is made at first use. */
    public SslContext tls(boolean dials) {
        return tlsContexts.computeIfAbsent(dials, absent -> {
            try {
                return (dials
                                ? SslContextBuilder.forClient()
                                        .keyManager(privateKey, certificate)
                                        .endpointIdentificationAlgorithm(null)
                                : SslContextBuilder.forServer(privateKey, certificate)
                                        .clientAuth(ClientAuth.REQUIRE))
                        .protocols(TLS_VERSION)
                        .trustManager(InsecureTrustManagerFactory.INSTANCE)
                        .build();
            } catch (SSLException e) {
                throw new IllegalStateException("this JVM has no " + TLS_VERSION, e);
            }
        });
    }

    public QuicSslContext quic(boolean dials) {
        return (dials
                        ? QuicSslContextBuilder.forClient()
                                .keyManager(privateKey, null, certificate)
                                .endpointIdentificationAlgorithm(null)
                        : QuicSslContextBuilder.forServer(privateKey, null, certificate)
                                .clientAuth(ClientAuth.REQUIRE))
                .applicationProtocols(ALPN)
                .trustManager(InsecureTrustManagerFactory.INSTANCE)
                .build();
    }
}
