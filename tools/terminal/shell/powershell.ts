import { win32 } from "node:path";
import type { Shell } from "./shell.js";

/** Windows looks for a bare name in the current folder first, where a project could have a program of that name. */
export function systemProgram(name: string): string {
  return win32.join(process.env.SystemRoot ?? "C:/Windows", "System32", name);
}

/** For Windows without Git Bash. Text travels as Base64, which no quoting rule or code page can change. */
export const POWERSHELL: Shell = {
  name: "PowerShell",
  program: systemProgram("WindowsPowerShell/v1.0/powershell.exe"),
  args: (scriptPath) => ["-NoLogo", "-NoProfile", "-ExecutionPolicy", "Bypass", "-File", scriptPath],
  script({ command, savePath, variables }) {
    const literal = (text: string): string => `(Read-Base64 '${Buffer.from(text).toString("base64")}')`;
    return Buffer.from(`
function Read-Base64($text) { [Text.Encoding]::UTF8.GetString([Convert]::FromBase64String($text)) }
function Write-Base64($text) { [Convert]::ToBase64String([Text.Encoding]::UTF8.GetBytes($text)) }
${variables ? `Remove-Item Env:*\n${variables}` : ""}
try {
  Invoke-Expression (${literal(`${command}\n$jeevesSucceeded = $?`)})
  if ($jeevesSucceeded) { exit 0 } elseif ($LASTEXITCODE) { exit $LASTEXITCODE } else { exit 1 }
} finally {
  $lines = Get-ChildItem Env: | ForEach-Object {
    "[Environment]::SetEnvironmentVariable((Read-Base64 '$(Write-Base64 $_.Name)'), (Read-Base64 '$(Write-Base64 $_.Value)'))"
  }
  [IO.File]::AppendAllText(${literal(savePath)}, "$($PWD.ProviderPath)\`n\`0$($lines -join "\`n")\`0")
}
`);
  },
};
