/** The package from a git URL, where npm must install our tools and build it. It tests HEAD. */
import { pathToFileURL } from 'node:url';
import { testInstallation, useInstalled } from './user.ts';

testInstallation(useInstalled(() => `git+${pathToFileURL('.')}`));
