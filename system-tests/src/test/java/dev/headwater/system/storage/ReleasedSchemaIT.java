package dev.headwater.system.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headwater.backplane.titles.CatalogWatcher;
import dev.headwater.backplane.titles.Listing;
import dev.headwater.backplane.titles.TitleDirectory;
import dev.headwater.backplane.tokens.Keyring;
import dev.headwater.swarm.http.ViewerToken;
import dev.headwater.system.rig.OutsideDatabase;
import dev.headwater.system.rig.StartOrder;
import java.time.Instant;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A catalog as the first release left it, at schema version 4, under today's migrations. */
@Order(StartOrder.BRIEF)
class ReleasedSchemaIT {
    /** With the columns that the release names, which a replica of it still writes during a rolling upgrade. */
    private static final String INSERT = """
            insert into title (id, info_hash, revision, storage_key, entry, bytes, files, pieces, piece_length,
                               duration_millis, is_private)
            values (?, ?, 'r', gen_random_uuid(), 'index.m3u8', 1, 1, 1, 65536, 1000, true)""";

    /** Signed by the release for the title "film", with the key below. It ends on 1 January 2027. */
    private static final ViewerToken RELEASED_TOKEN = new ViewerToken("eyJraWQiOiI5YzE4MWU3YiIsImFsZyI6IkhTMjU2In0."
            + "eyJ0aXRsZSI6ImZpbG0iLCJleHAiOjE3OTg3OTczODB9.vxXcAge7kJyDHH7_Fc1D3uH_Alz3IzofFLFuQ_Gs86w");

    private static final String KEY_ID = "9c181e7b";
    private static final String SECRET = "5b5df74c5ff2a32f59e3bc49c1b422339f8f04fef4854fa7fdb2e5d5ed09169b";

    @Test
    void eachTitleGetsAnIdentityOfItsOwnAndTheReleasesTokensAreBoundToNone() throws Exception {
        try (OutsideDatabase server = OutsideDatabase.start()) {
            DriverManagerDataSource source = new DriverManagerDataSource(server.jdbcUrl());
            JdbcClient database = JdbcClient.create(source);
            Flyway.configure().dataSource(source).target("4").load().migrate();
            database.sql(INSERT).params("film", "a".repeat(20).getBytes(UTF_8)).update();
            database.sql(INSERT).params("show", "b".repeat(20).getBytes(UTF_8)).update();
            database.sql("insert into token_key values (?, ?, now())")
                    .params(KEY_ID, SECRET)
                    .update();

            Flyway.configure().dataSource(source).load().migrate();
            database.sql(INSERT).params("late", "c".repeat(20).getBytes(UTF_8)).update();

            TitleDirectory directory = new TitleDirectory();
            new CatalogWatcher(database, directory).close();
            Keyring.Permit permit = directory.keyring().read(RELEASED_TOKEN, Instant.parse("2026-12-31T00:00:00Z"));
            assertThat(directory.all())
                    .extracting(Listing::identity)
                    .hasSize(3)
                    .doesNotContainNull()
                    .doesNotHaveDuplicates();
            assertThat(permit.title()).isEqualTo("film");
            assertThat(directory.all()).noneMatch(title -> permit.isForOtherThan(title.identity()));
        }
    }
}
