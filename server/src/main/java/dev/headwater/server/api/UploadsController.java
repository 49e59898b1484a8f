package dev.headwater.server.api;

import dev.headwater.server.catalog.Catalog;
import dev.headwater.server.ingest.Declaration;
import dev.headwater.server.ingest.Ingest;
import dev.headwater.server.ingest.ResumableUploads;
import dev.headwater.server.ingest.Uploads;
import dev.headwater.server.media.Limits;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.TitleId;
import java.io.InputStream;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.springframework.http.ResponseEntity;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.json.JsonMapper;

/** Resumable publishing: a client declares a title's files, and then sends their bytes in any number of requests. */
@RestController
@RequestMapping(UploadsController.ROUTE)
final class UploadsController {
    static final String ROUTE = "/api/v1/uploads";

    private static final JsonMapper JSON = new JsonMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxDocumentLength(32 << 20)
                    .maxTokenCount(10L * Limits.MAX_FILES)
                    .build())
            .build());

    private static final String HOW_TO_ASK_FOR_PRIVATE = "put \"private\": true at the top of the upload's JSON";

    private final ResumableUploads uploads;
    private final Ingest ingest;
    private final Catalog catalog;
    private final TitleViews views;

    UploadsController(ResumableUploads uploads, Ingest ingest, Catalog catalog, TitleViews views) {
        this.uploads = uploads;
        this.ingest = ingest;
        this.catalog = catalog;
        this.views = views;
    }

    @PostMapping
    Mono<ResponseEntity<UploadRequest.Granted>> declare(ServerHttpRequest request) {
        return BlockingCalls.read(request, body -> {
            UnknownInputs unknown = new UnknownInputs(HOW_TO_ASK_FOR_PRIVATE).inQuery(request);
            UploadRequest declared = parse(body, unknown);
            Declaration declaration = declared.toDeclaration(unknown.warnings());
            refuseIfOtherContentHasId(declaration);
            Uploads.Claim claim = uploads.claim(declaration);
            return ResponseEntity.created(URI.create(ROUTE + "/" + claim.ticket()))
                    .body(new UploadRequest.Granted(
                            claim.ticket().toString(), claim.offset(), claim.crc32c(), unknown.warnings()));
        });
    }

    @PutMapping("/{ticket}")
    Mono<ResponseEntity<TitleView>> send(
            @PathVariable UUID ticket, @RequestParam long offset, ServerHttpRequest request) {
        List<String> warnings = new UnknownInputs(HOW_TO_ASK_FOR_PRIVATE)
                .inQuery(request, "offset")
                .warnings();
        return BlockingCalls.read(
                request,
                body -> uploads.receive(ticket, offset, body, ingest)
                        .map(publication -> views.responseFor(publication.withMore(warnings)))
                        .orElseGet(() -> ResponseEntity.noContent().build()));
    }

    @DeleteMapping("/{ticket}")
    Mono<ResponseEntity<Void>> abandon(@PathVariable UUID ticket) {
        return BlockingCalls.call(() -> {
            uploads.abandon(ticket);
            return ResponseEntity.noContent().build();
        });
    }

    private static UploadRequest parse(InputStream body, UnknownInputs unknown) {
        try {
            return Objects.requireNonNullElse(
                    unknown.collectingFrom(JSON.readerFor(UploadRequest.class)).readValue(body),
                    new UploadRequest(null, null, null, null));
        } catch (JacksonException e) {
            if (e.getCause() instanceof FormatException refusal) {
                throw refusal;
            }
            throw new FormatException(
                    "the body must be an upload's JSON, of 32 MiB and " + Limits.MAX_FILES + " files at most: "
                            + e.getOriginalMessage(),
                    e);
        }
    }

    /**
     * Finds a conflict before the client has sent gigabytes. If the published title has the same size and number of
     * files, only the upload itself can show whether the content differs.
     */
    private void refuseIfOtherContentHasId(Declaration declaration) {
        TitleId id = declaration.hints().id();
        if (catalog.find(id)
                .filter(title -> title.bytes() != declaration.bytes()
                        || title.files() != declaration.files().size())
                .isPresent()) {
            throw TitleViews.idTaken(id.value());
        }
    }
}
