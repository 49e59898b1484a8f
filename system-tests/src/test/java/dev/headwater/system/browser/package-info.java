/** Tests in headless Chromium: the browser peer, the web pages, and hls.js behind an agent. */
package dev.headwater.system.browser;
