FROM node:20-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm pack --pack-destination /tmp

FROM node:20-bookworm-slim
COPY --from=build /tmp/memdeck-*.tgz /tmp/
RUN npm install --global /tmp/memdeck-*.tgz \
  && rm -rf /tmp/memdeck-*.tgz /root/.npm \
  && install -d -o node -g node -m 0700 /data
USER node
# It listens on loopback. To publish the port, set up sign-in and MEMDECK_LISTEN=0.0.0.0:4211.
ENV MEMDECK_CONFIG=/etc/memdeck/memdeck.yaml MEMDECK_DATA=/data
VOLUME /data
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:4211/healthz').then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["memdeck"]
