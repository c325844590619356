/** Loaded ahead of a command, to print its peak memory in kilobytes as the last line. */
process.on('exit', () => console.log(process.resourceUsage().maxRSS));
