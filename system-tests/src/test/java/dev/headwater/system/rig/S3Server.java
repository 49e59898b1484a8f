package dev.headwater.system.rig;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** S3Proxy, as a process that checks signatures and keeps its objects in memory. The tests share one. */
public final class S3Server {
    public static final String ACCESS_KEY = "access-of-the-tests";
    public static final String SECRET_KEY = "secret-of-the-tests";

    private static final AtomicInteger BUCKETS = new AtomicInteger();
    private static URI url;
    private static S3Client client;

    private S3Server() {}

    private static synchronized void start() throws IOException {
        if (url == null) {
            int port = Ports.free();
            Path settings = Files.writeString(
                    TempFiles.folder().resolve("s3proxy.properties"), """
                    s3proxy.endpoint=http://127.0.0.1:%d
                    s3proxy.authorization=aws-v4
                    s3proxy.identity=%s
                    s3proxy.credential=%s
                    jclouds.provider=transient
                    jclouds.identity=none
                    jclouds.credential=none
                    """.formatted(port, ACCESS_KEY, SECRET_KEY));
            Path java = Path.of(System.getProperty("java.home"), "bin", "java");
            Path jar = Program.ROOT.resolve("system-tests/target/s3proxy.jar");
            Ports.awaitOpen(
                    port,
                    Program.start(
                            java,
                            "-XX:TieredStopAtLevel=1",
                            "-XX:+UseSerialGC",
                            "-jar",
                            jar,
                            "--properties",
                            settings));
            // The SDK looks at these properties first, so the stores that tests make in this process find no other
            // credentials.
            System.setProperty("aws.accessKeyId", ACCESS_KEY);
            System.setProperty("aws.secretAccessKey", SECRET_KEY);
            url = Ports.urlOf(port);
            client = S3Client.builder()
                    .region(Region.US_EAST_1)
                    .credentialsProvider(() -> AwsBasicCredentials.create(ACCESS_KEY, SECRET_KEY))
                    .endpointOverride(url)
                    .forcePathStyle(true)
                    .httpClientBuilder(Apache5HttpClient.builder())
                    .build();
        }
    }

    /** Returns the server's URL. Call {@link #newBucket} first, because that starts the server. */
    public static String endpoint() {
        return url.toString();
    }

    public static String newBucket() throws IOException {
        start();
        String name = "bucket-" + BUCKETS.incrementAndGet();
        client.createBucket(create -> create.bucket(name));
        return name;
    }

    public static S3Client client() {
        return client;
    }

    public static List<String> keysIn(String bucket) {
        return client.listObjectsV2(list -> list.bucket(bucket)).contents().stream()
                .map(object -> object.key())
                .toList();
    }
}
