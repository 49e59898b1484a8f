/**
 * Publishing: turns uploaded files into a title in the catalog, completely or not at all.
 *
 * <p>Start from {@code Ingest}. The bytes reach it as one tar archive ({@code TarArchive}), or as a resumable upload,
 * which waits on a disk ({@code Uploads}) or in a bucket ({@code BucketUploads}). Either way they end up in one content
 * file ({@code ReceivedFiles}). {@code PieceHashes} hashes them, the {@code media} package times them, and
 * {@code ManifestBuilder} combines the two. {@code Audit} checks a stored title later.
 */
@NullMarked
package dev.headwater.server.ingest;

import org.jspecify.annotations.NullMarked;
