// GNU time reports the largest process of a tree, which here would be git.
process.on('exit', () => {
  require('node:fs').writeFileSync(process.env.OWN_MEMORY, String(process.resourceUsage().maxRSS));
});
