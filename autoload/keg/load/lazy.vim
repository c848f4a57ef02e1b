" Description: Catching up, when keg loads after the first buffer: on a plugin
"   manager's demand, or after an update.

function! s:CatchUpBuffer() abort
    let l:buffer = bufnr('')

    if exists('g:loaded_ale')
        " These may turn ALE off here, so they come before anything runs.
        call keg#ale#ApplyPatternOptions(l:buffer)
        call keg#lint#Attach(l:buffer)
    endif

    call keg#load#entry#Handle('BufWinEnter', [])

    if exists('g:loaded_ale') && (g:ale_lint_on_enter || keg#ale#HasInternals() && keg#ale#HasResults(l:buffer))
    \&& !exists('b:keg_lint_id') && keg#lint#Applies(l:buffer)
        call ale#Queue(0, 'lint_file', l:buffer)
    endif
endfunction

" The other buffers are seen to as they come into a window.
function! s:CatchUpWindows() abort
    for l:buffer in filter(uniq(sort(map(getwininfo(), 'v:val.bufnr'))), 'keg#buffer#IsFile(v:val)')
        call keg#buffer#Call(l:buffer, function('s:CatchUpBuffer'))
    endfor
endfunction

function! keg#load#lazy#CatchUp() abort
    if keg#ale#HasFixRegistry()
        call keg#ale#fixers#Register()
    endif

    " ALE itself may be next to load.
    call keg#async#timer#After(0, function('s:CatchUpWindows'))
endfunction
