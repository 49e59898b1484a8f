/** Tests of what is shipped: the archives, the image, and the files for Compose, Kubernetes and Grafana. */
package dev.headwater.system.deployment;
