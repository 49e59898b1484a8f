/** Tests of packaging a video and uploading it as a title. */
package dev.headwater.system.publishing;
