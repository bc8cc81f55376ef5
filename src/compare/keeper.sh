# Leads the process group of an outside command, and ends all that the command started once its own input closes.
# That happens when the run is over, and also when freqplan is interrupted or killed.
trap '' HUP INT TERM
read -r _
[ /proc/self -ef /proc/$$ ] || kill -KILL 0

# On Linux, /proc also shows those that have left the group: their parent or their group's leader belongs to the
# tree, or their output is the run's log, as this script's is. Each is stopped at once, so that it starts no more.
tree=" $$ "
until [ "$tree" = "$searched" ]; do
    searched=$tree
    for process in /proc/[0-9]*; do
        pid=${process#/proc/}
        case " $PPID$tree" in *" $pid "*) continue ;; esac
        read -r status <"$process/stat" || continue
        # The state, the parent and the group follow the name.
        set -- ${status##*) }
        case $tree in
        *" $2 "* | *" $3 "*) ;;
        *) [ "$process/fd/1" -ef /proc/$$/fd/1 ] || [ "$process/fd/2" -ef /proc/$$/fd/1 ] || continue ;;
        esac
        kill -STOP "$pid"
        tree="$tree$pid "
    done
done
kill -KILL ${tree#" $$ "} 0
