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

/** What a client asks about the API itself. */
@RestController
@RequestMapping("/api/v1")
final class ServiceController {
    private final byte[] description;

    ServiceController() throws IOException {
        this.description = new ClassPathResource("openapi.json", ServiceController.class).getContentAsByteArray();
    }

    @GetMapping(path = "/openapi.json", produces = MediaType.APPLICATION_JSON_VALUE)
    byte[] describe() {
        return description;
    }

    /** Lets a client learn that its token is wrong before it sends gigabytes. */
    @PostMapping("/token-check")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void checkToken() {
        // AdminFilter has done the checking.
    }
}
