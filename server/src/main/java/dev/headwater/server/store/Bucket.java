package dev.headwater.server.store;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.S3Exception;

/**
 * The objects under one folder of an S3 bucket. All calls block. An absent object is a {@link NoSuchFileException}, and
 * any other failure is {@link Unavailable}.
 */
public final class Bucket implements AutoCloseable {
    private static final long MIN_PART_BYTES = 16 << 20;
    private static final int MAX_PARTS = 10_000;
    private static final int PARTS_AT_ONCE = 4;
    /** More than all the server's threads that can call at once, so that no viewer's read waits for an upload's. */
    private static final int MAX_CONNECTIONS = 256;

    private static final String BINARY = "application/octet-stream";

    private final S3Client client;
    private final String bucket;
    private final String prefix;
    private final ExecutorService senders =
            Executors.newFixedThreadPool(PARTS_AT_ONCE, new DefaultThreadFactory("s3-upload", true));

    /** Thrown when S3 does not answer or refuses a request. The SDK has already retried. */
    public static final class Unavailable extends IOException {
        Unavailable(String message, Throwable cause) {
            super(message, cause);
        }
    }

    /** One object of a listing. */
    public record Listed(String name, Instant writtenAt) {}

    /** Fails unless the bucket can be listed now. */
    public Bucket(BucketSettings settings) throws IOException {
        this.bucket = settings.bucket();
        this.prefix = settings.prefix();
        S3ClientBuilder builder = S3Client.builder()
                .region(Region.of(settings.region()))
                .httpClientBuilder(Apache5HttpClient.builder()
                        .maxConnections(MAX_CONNECTIONS)
                        .socketTimeout(Duration.ofSeconds(30)))
                // Many stores other than Amazon's know neither the newer checksums nor signed chunks.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .serviceConfiguration(s3 -> s3.chunkedEncodingEnabled(false));
        if (settings.endpoint() != null) {
            builder.endpointOverride(settings.endpoint()).forcePathStyle(true);
        }
        this.client = builder.build();
        try {
            client.listObjectsV2(list -> list.bucket(bucket).prefix(prefix).maxKeys(1));
        } catch (SdkException e) {
            close();
            throw new IOException(
                    "cannot use the bucket '" + bucket + "' (" + settingToCheck(e) + "): " + causeOf(e), e);
        }
    }

    public void put(String name, byte[] content) throws IOException {
        call(name, key -> client.putObject(put -> put.bucket(bucket).key(key), RequestBody.fromBytes(content)));
    }

    /** A large file goes in parts, several at once. The object appears whole or not at all. */
    public void put(String name, Path file) throws IOException {
        long size = Files.size(file);
        call(
                name,
                key -> size <= MIN_PART_BYTES
                        ? client.putObject(put -> put.bucket(bucket).key(key), bodyOf(file, 0, size))
                        : putInParts(key, file, size));
    }

    public byte[] get(String name) throws IOException {
        return call(
                name,
                key -> client.getObjectAsBytes(get -> get.bucket(bucket).key(key))
                        .asByteArrayUnsafe());
    }

    /** Reads a byte range. It returns fewer bytes if the object ends sooner. */
    public byte[] get(String name, long offset, int length) throws IOException {
        // The timeout is short, because viewers wait for this, and a read that hangs is nearly always quick when
        // retried.
        Duration timeout = Duration.ofSeconds(4 + (length >> 20));
        String range = "bytes=" + offset + "-" + (offset + length - 1);
        return call(
                name,
                key -> client.getObjectAsBytes(get -> get.bucket(bucket)
                                .key(key)
                                .range(range)
                                .overrideConfiguration(call -> call.apiCallAttemptTimeout(timeout)))
                        .asByteArrayUnsafe());
    }

    public long sizeOf(String name) throws IOException {
        return call(
                name,
                key -> client.headObject(head -> head.bucket(bucket).key(key)).contentLength());
    }

    public List<Listed> list(String folder) throws IOException {
        return call(
                folder,
                key -> client.listObjectsV2Paginator(list -> list.bucket(bucket).prefix(key)).contents().stream()
                        .filter(object -> !object.key().endsWith("/"))
                        .map(object -> new Listed(object.key().substring(prefix.length()), object.lastModified()))
                        .toList());
    }

    boolean isEmpty(String folder) throws IOException {
        return call(
                folder,
                key -> client.listObjectsV2(
                                list -> list.bucket(bucket).prefix(key).maxKeys(1))
                        .contents()
                        .isEmpty());
    }

    /** Deletes an object. It is not an error if the object does not exist. */
    public void delete(String name) throws IOException {
        try {
            call(
                    name,
                    key -> client.deleteObject(delete -> delete.bucket(bucket).key(key)));
        } catch (NoSuchFileException gone) {
            // Amazon answers 204 for this, and some others 404.
        }
    }

    String addressOf(String name) {
        return "s3://" + bucket + "/" + prefix + name;
    }

    @Override
    public void close() {
        senders.shutdownNow();
        client.close();
    }

    private Object putInParts(String key, Path file, long size) {
        long partBytes = Math.max(MIN_PART_BYTES, size / MAX_PARTS + 1);
        String upload = client.createMultipartUpload(
                        create -> create.bucket(bucket).key(key))
                .uploadId();
        List<CompletableFuture<CompletedPart>> parts = new ArrayList<>();
        for (long offset = 0; offset < size; offset += partBytes) {
            int number = parts.size() + 1;
            RequestBody body = bodyOf(file, offset, Math.min(partBytes, size - offset));
            parts.add(CompletableFuture.supplyAsync(() -> putPart(key, upload, number, body), senders));
        }
        try {
            List<CompletedPart> sent =
                    parts.stream().map(CompletableFuture::join).toList();
            return client.completeMultipartUpload(complete ->
                    complete.bucket(bucket).key(key).uploadId(upload).multipartUpload(whole -> whole.parts(sent)));
        } catch (CompletionException | SdkException e) {
            parts.forEach(part -> part.cancel(false));
            client.abortMultipartUpload(abort -> abort.bucket(bucket).key(key).uploadId(upload));
            throw e.getCause() instanceof SdkException failure ? failure : e;
        }
    }

    private CompletedPart putPart(String key, String upload, int number, RequestBody body) {
        String etag = client.uploadPart(
                        part -> part.bucket(bucket).key(key).uploadId(upload).partNumber(number), body)
                .eTag();
        return CompletedPart.builder().partNumber(number).eTag(etag).build();
    }

    /**
     * The SDK opens the body once to sign it and once for each attempt, but closes only the last stream. So the stream
     * must hold no file open.
     */
    private static RequestBody bodyOf(Path file, long offset, long length) {
        return RequestBody.fromContentProvider(() -> new FileSpanStream(file, offset, length), length, BINARY);
    }

    private <T> T call(String name, Function<String, T> request) throws IOException {
        try {
            return request.apply(prefix + name);
        } catch (SdkException e) {
            if (e instanceof S3Exception refusal
                    && refusal.statusCode() == 404
                    && !codeOf(e).equals("NoSuchBucket")) {
                throw new NoSuchFileException(addressOf(name));
            }
            throw new Unavailable(addressOf(name) + ": " + causeOf(e), e);
        }
    }

    private static String settingToCheck(SdkException failure) {
        if (codeOf(failure).equals("NoSuchBucket")) {
            return "--s3-bucket";
        }
        if (failure instanceof S3Exception refusal) {
            return refusal.statusCode() == 403
                    ? "the credentials, such as AWS_ACCESS_KEY_ID"
                    : "--s3-region or --s3-endpoint";
        }
        return lacksCredentials(failure) ? "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or a role" : "--s3-endpoint";
    }

    private static String causeOf(SdkException failure) {
        if (failure instanceof S3Exception refusal) {
            return ("the store answers " + refusal.statusCode() + " " + codeOf(failure)).strip();
        }
        return lacksCredentials(failure) ? "no credentials were found" : String.valueOf(failure.getMessage());
    }

    private static boolean lacksCredentials(SdkException failure) {
        return String.valueOf(failure.getMessage()).contains("Unable to load credentials");
    }

    private static String codeOf(SdkException failure) {
        return failure instanceof S3Exception refusal && refusal.awsErrorDetails() != null
                ? Objects.requireNonNullElse(refusal.awsErrorDetails().errorCode(), "")
                : "";
    }
}
