" Description: What each of the commands and events in plugin/keg.vim does.

let s:commands = {
\   'ALECodeAction': 'commands#action#ShowWithServers',
\   'ALEHover': 'ale#lsp#Hover',
\   'FormatExpr': 'commands#format#Range',
\   'KegAction': 'commands#action#Show',
\   'KegAst': 'commands#ast#Open',
\   'KegBuild': 'daemon#build#Again',
\   'KegFix': 'project#fix#Fix',
\   'KegInfo': 'commands#info#Show',
\   'KegLint': 'project#lint#Lint',
\   'KegNewRule': 'commands#rule#New',
\   'KegProfile': 'commands#profile#Show',
\   'KegQuery': 'project#query#Search',
\   'KegRestart': 'commands#restart#Restart',
\}

function! keg#load#entry#IsCommand(name) abort
    return has_key(s:commands, a:name)
endfunction

function! s:OnFileType() abort
    if exists('g:loaded_ale')
        call keg#lint#Attach(bufnr(''))
    elseif keg#load#scope#IsScript(bufnr(''))
        call keg#ExpectAle()
    endif

    call s:OnLspRoot()
endfunction

function! s:OnLspRoot() abort
    if keg#UsesNeovimClient() && !empty(bufname('')) && keg#buffer#IsFile(bufnr(''))
        call luaeval('require("keg.client").check_anew(_A)', bufnr(''))
    endif
endfunction

function! s:OnBufWinEnter() abort
    if !empty(&filetype) && keg#load#scope#MayUseFixer()
        call keg#ale#fixers#Warm(bufnr(''))
    elseif empty(&filetype)
        " It may have been read again, and has no FileType to say so.
        call s:OnLspRoot()
    endif

    call keg#buffer#coverage#Check(bufnr(''))
endfunction

function! s:OnTextChanged() abort
    call keg#buffer#undo#Follow()
    call keg#buffer#coverage#Check(bufnr(''))
endfunction

function! s:OnFocusGained() abort
    call keg#buffer#coverage#CheckShown()
    call s:OnCursorHold()
endfunction

function! s:OnCursorHold() abort
    call keg#lint#RefreshIfUnwatched()

    if keg#UsesNeovimClient()
        call luaeval('require("keg.client").wake(_A)', bufnr(''))
    endif
endfunction

function! s:OnBufWritePre(name) abort
    " Vim sends no TextChanged while more keys are waiting.
    call keg#buffer#undo#Follow()

    if keg#load#scope#MayUseFixer()
        call keg#save#Before(keg#buffer#FullPath(a:name))
    endif

    " The user may have started the server by hand.
    if has('nvim-0.11') && luaeval('package.loaded["vim.lsp"] ~= nil')
        call luaeval('require("keg.save").before_write(_A)', keg#buffer#FullPath(a:name))
    endif
endfunction

function! s:OnBufWritePost(name) abort
    " Nothing watches for a project's first config.
    if keg#load#scope#IsProjectFile(a:name)
        call keg#async#timer#After(0, function('keg#buffer#coverage#CheckShown'))
    else
        call keg#buffer#coverage#Check(bufnr(''))
    endif
endfunction

" ALE has chosen its linters by now, so one that is new needs another lint.
function! s:OnALEWantResults() abort
    let l:buffer = g:ale_want_results_buffer

    if !getbufvar(l:buffer, 'keg_is_linting') && keg#lint#Attach(l:buffer)
        call keg#async#timer#After(0, {-> bufloaded(l:buffer) && keg#lint#Again(l:buffer)})
    endif
endfunction

function! s:OnSourcePost() abort
    call keg#ale#fixers#Register()
endfunction

function! s:OnCatchUp() abort
    call keg#load#lazy#CatchUp()
endfunction

" Other names serve only to have the scripts loaded, or replaced.
function! keg#load#entry#Handle(name, arguments) abort
    if has_key(s:commands, a:name)
        call call('keg#Run', [s:commands[a:name]] + a:arguments)
    elseif exists('*s:On' . a:name)
        call call('s:On' . a:name, a:arguments)
    endif
endfunction
