package dev.headwater.server.api;

import dev.headwater.server.ingest.BucketUploads;
import dev.headwater.server.ingest.Uploads;
import dev.headwater.server.store.Bucket;
import dev.headwater.swarm.format.FormatException;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.transaction.TransactionException;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.reactive.result.method.annotation.ResponseEntityExceptionHandler;

/** Turns failures into RFC 9457 problems whose detail names the cause. */
@RestControllerAdvice
final class ApiExceptionHandler extends ResponseEntityExceptionHandler {
    private static final Logger LOG = LoggerFactory.getLogger(ApiExceptionHandler.class);

    @ExceptionHandler
    ProblemDetail badInput(FormatException invalid) {
        return ProblemDetail.forStatusAndDetail(HttpStatus.BAD_REQUEST, invalid.getMessage());
    }

    @ExceptionHandler
    ProblemDetail staleTicket(Uploads.StaleTicket stale) {
        return ProblemDetail.forStatusAndDetail(HttpStatus.NOT_FOUND, stale.getMessage());
    }

    @ExceptionHandler
    ProblemDetail beingPublished(BucketUploads.BeingPublished busy) {
        return ProblemDetail.forStatusAndDetail(HttpStatus.LOCKED, busy.getMessage());
    }

    @ExceptionHandler({DataAccessException.class, TransactionException.class})
    ProblemDetail databaseFailed(RuntimeException failure) {
        LOG.warn("A request failed in the database: {}", failure.getMessage());
        return ProblemDetail.forStatusAndDetail(HttpStatus.SERVICE_UNAVAILABLE, "the server cannot reach its database");
    }

    @ExceptionHandler
    ProblemDetail bucketFailed(Bucket.Unavailable failure) {
        LOG.warn("A request failed in the bucket: {}", failure.getMessage());
        return ProblemDetail.forStatusAndDetail(
                HttpStatus.SERVICE_UNAVAILABLE, "the server cannot use its bucket: " + failure.getMessage());
    }

    @ExceptionHandler
    ProblemDetail diskFailed(IOException failure) {
        LOG.error("A request failed in the media store", failure);
        return ProblemDetail.forStatusAndDetail(
                HttpStatus.INSUFFICIENT_STORAGE, "the server cannot write its media: " + failure.getMessage());
    }
}
