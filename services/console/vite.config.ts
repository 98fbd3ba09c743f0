import { defineConfig } from 'vite';

export default defineConfig({
  root: import.meta.dirname,
  // The content security policy allows no font in a data: URL.
  build: {
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 700,
    license: { fileName: 'licences.md' },
    // Libraries mark modules "use client" for server rendering, of which there is none.
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
  logLevel: 'warn',
});
