package dev.headwater.server.api;

import java.io.IOException;
import org.springframework.core.io.ClassPathResource;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/**
 * Serves the API's OpenAPI description, and lets a client check its admin token.
 *
 * <p>The description is written by hand, which keeps a generator's libraries and their start-up time out of the server.
 * {@code OpenApiTest} fails if it differs from the controllers or from their responses.
 */
@RestController
@RequestMapping("/api/v1")
final class ApiInfoController {
    private final byte[] description;

    ApiInfoController() throws IOException {
        this.description = new ClassPathResource("openapi.json", ApiInfoController.class).getContentAsByteArray();
    }

    @GetMapping(path = "/openapi.json", produces = MediaType.APPLICATION_JSON_VALUE)
    byte[] describe() {
        return description;
    }

    /** Lets a client learn that its token is wrong before it sends gigabytes. */
    @PostMapping("/token-check")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void checkToken() {
        // AdminTokenFilter has already refused the request if its token is wrong.
    }
}
