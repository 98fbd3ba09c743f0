# One image for every service: the command chooses which.
FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --ignore-scripts --no-audit && npm run build
# The optional dependencies stay, because the embedded database is one of them.
RUN npm ci --omit=dev --ignore-scripts --no-audit && rm -rf node_modules/@notchwatch

FROM node:24-bookworm-slim
ENV NODE_ENV=production NOTCHWATCH_DATA_DIR=/data
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/prisma prisma
COPY --from=build /app/examples examples
COPY --from=build /app/dist dist
RUN ln -s /app/dist/notchwatch.js /usr/local/bin/notchwatch && install -d -o node -g node -m 700 /data
USER node
EXPOSE 7410 7411
ENTRYPOINT ["notchwatch"]
CMD ["start", "--host", "0.0.0.0", "--metrics-port", "7411"]
