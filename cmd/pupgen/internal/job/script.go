package job

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/pupgen/pupgen/internal/shell"
)

const scriptStart = "#!/bin/sh\n#SBATCH --job-name=pupgen\n"

// script is slurm.sh. Slurm runs a copy, so $0 does not tell where the folder is.
// Paths stay out of the #SBATCH lines, where no quoting is safe.
const script = scriptStart + `#SBATCH --array=1-%[1]d
#SBATCH --output=pupgen-%%A.log
#SBATCH --open-mode=append

# Runs the parts of a pupgen job. Submit it again to go on where they stopped.
#
#   sbatch [--partition NAME --account NAME --time LIMIT] slurm.sh [FOLDER]
set -eu

is_job() { head -n 1 <"$1/job" | grep -qF %[2]s; } 2>/dev/null

# The folder is the argument, or where this script was submitted from, or where it was written.
job=${1:-}
if [ -z "$job" ]; then
	job=$(scontrol show job "${SLURM_JOB_ID:?submit this script with sbatch}" | sed -n 's|^ *Command=\(.*\)/[^/]*$|\1|p' | head -n 1)
	is_job "$job" || job=%[3]s
fi
is_job "$job" || { printf 'pupgen: the job is not in %%s; name its folder after slurm.sh\n' "$job" >&2 && exit 2; }

# The program is $PUPGEN, or the one that split the job, or the one on the PATH.
pupgen=%[4]s
[ -x "$pupgen" ] || pupgen=pupgen

mkdir -p -- "$job/%[5]s"
exec "${PUPGEN:-$pupgen}" work --part "$SLURM_ARRAY_TASK_ID" --threads "${SLURM_CPUS_PER_TASK:-1}" -- "$job" \
	>>"$job/%[5]s/$SLURM_ARRAY_TASK_ID.log" 2>&1
`

func (j *Job) writeScript() error {
	dir, err := filepath.Abs(j.dir)
	if err != nil {
		return err
	}
	program, _ := os.Executable() // without it the script looks on the PATH
	return publish(j.Script(), func(w io.Writer) error {
		_, err := fmt.Fprintf(w, script, j.Parts, j.id, shell.QuotePOSIX(dir), shell.QuotePOSIX(program), logsFolder)
		return err
	})
}
