package dev.headwater.server.api;

import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.server.catalog.Keys;
import dev.headwater.swarm.format.FormatException;
import dev.headwater.swarm.title.TitleId;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** Signs viewers' tokens, and manages the keys with which a provider's own backend can sign them. */
@RestController
@RequestMapping("/api/v1")
final class TokensController {
    private final TitleDirectory directory;
    private final Keys keys;

    TokensController(TitleDirectory directory, Keys keys) {
        this.directory = directory;
        this.keys = keys;
    }

    /** Uses only what is in memory, so viewers can still get tokens while the database is down. */
    @PostMapping("/titles/{id}/tokens")
    KeyView.Token sign(@PathVariable String id, @RequestParam(defaultValue = "3600") long ttlSeconds) {
        if (ttlSeconds < 1 || ttlSeconds > Keyring.LONGEST_LIFE.toSeconds()) {
            throw new FormatException("a token can last from 1 s to " + Keyring.LONGEST_LIFE.toDays() + " days");
        }
        Listing title = directory.find(new TitleId(id)).orElseThrow(() -> TitlesController.notFound(id));
        // A token's expiry is in whole seconds. It is rounded up, so that the token lasts at least as long as asked.
        Instant expiresAt = Instant.now().truncatedTo(ChronoUnit.SECONDS).plusSeconds(ttlSeconds + 1);
        return new KeyView.Token(
                directory
                        .keyring()
                        .sign(title.id(), title.identity(), expiresAt)
                        .text(),
                expiresAt);
    }

    @GetMapping("/keys")
    List<KeyView> list() {
        return directory.keyring().keys().stream().map(KeyView::of).toList();
    }

    @PostMapping("/keys")
    @ResponseStatus(HttpStatus.CREATED)
    Mono<KeyView> add() {
        return BlockingCalls.call(() -> KeyView.of(keys.add()));
    }

    @DeleteMapping("/keys/{id}")
    Mono<ResponseEntity<Void>> remove(@PathVariable String id) {
        return BlockingCalls.call(() -> {
            keys.remove(id);
            return ResponseEntity.noContent().build();
        });
    }
}
