package dev.headwater.agent.internal.encryption;

import dev.headwater.swarm.format.Bytes;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.stream.Stream;

/**
 * Wraps a public key in the smallest X.509 certificate that TLS accepts. Peers look at nothing in it but the key. The
 * JDK has no public API for this, and Bouncy Castle would double the size of an agent's jars.
 */
final class SelfSignedCertificate {
    private static final int INTEGER = 0x02;
    private static final int BIT_STRING = 0x03;
    private static final int OBJECT_ID = 0x06;
    private static final int UTF8_STRING = 0x0c;
    private static final int UTC_TIME = 0x17;
    private static final int GENERALIZED_TIME = 0x18;
    private static final int SEQUENCE = 0x30;
    private static final int SET = 0x31;
    private static final String ECDSA_WITH_SHA256 = "2a8648ce3d040302";
    private static final String COMMON_NAME = "550403";

    private SelfSignedCertificate() {}

    static X509Certificate of(PrivateKey key, Bytes publicKey) throws GeneralSecurityException {
        byte[] algorithm = der(SEQUENCE, der(OBJECT_ID, HexFormat.of().parseHex(ECDSA_WITH_SHA256)));
        byte[] commonName =
                der(SEQUENCE, der(OBJECT_ID, HexFormat.of().parseHex(COMMON_NAME)), text(UTF8_STRING, "peer"));
        byte[] name = der(SEQUENCE, der(SET, commonName));
        // RFC 5280 gives this date to a certificate that never expires.
        byte[] validity = der(SEQUENCE, text(UTC_TIME, "700101000000Z"), text(GENERALIZED_TIME, "99991231235959Z"));
        byte[] signed =
                der(SEQUENCE, der(INTEGER, new byte[] {1}), algorithm, name, validity, name, publicKey.toArray());
        Signature signer = Signature.getInstance("SHA256withECDSA");
        signer.initSign(key);
        signer.update(signed);
        byte[] certificate = der(SEQUENCE, signed, algorithm, der(BIT_STRING, new byte[] {0}, signer.sign()));
        return (X509Certificate)
                CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(certificate));
    }

    private static byte[] text(int tag, String text) {
        return der(tag, text.getBytes(StandardCharsets.US_ASCII));
    }

    /** One value in ASN.1's distinguished encoding: a tag, a length in the fewest bytes, and the content. */
    private static byte[] der(int tag, byte[]... parts) {
        int length = Stream.of(parts).mapToInt(part -> part.length).sum();
        ByteArrayOutputStream value = new ByteArrayOutputStream();
        value.write(tag);
        if (length > 0xff) {
            value.write(0x82);
            value.write(length >> Byte.SIZE);
        } else if (length > 0x7f) {
            value.write(0x81);
        }
        value.write(length);
        Stream.of(parts).forEach(value::writeBytes);
        return value.toByteArray();
    }
}
