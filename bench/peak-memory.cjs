// Preloaded into the process being timed: its last line on standard error is its peak memory in kilobytes.
process.on('exit', () => process.stderr.write(`\n${process.resourceUsage().maxRSS}`));
